<instance format="XCSP3" type="COP">
  <!-- optimum: 3 2 -->
  <!-- not for the official checker: it reports one cost only -->
  <variables>
    <array id="x" size="[3]"> 1..4 </array>
  </variables>
  <constraints>
    <allDifferent> x[] </allDifferent>
  </constraints>
  <objectives combination="lexico">
    <minimize type="sum"> x[0] x[1] </minimize>
    <maximize> x[0] </maximize>
  </objectives>
</instance>
