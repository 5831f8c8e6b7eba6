<instance format="XCSP3" type="COP">
  <!-- optimum: 4 3 2 -->
  <!-- not for the official checker: it lacks the type lex -->
  <variables>
    <array id="x" size="[3]"> 1..4 </array>
  </variables>
  <constraints>
    <allDifferent> x[] </allDifferent>
  </constraints>
  <objectives>
    <maximize type="lex"> x[] </maximize>
  </objectives>
</instance>
