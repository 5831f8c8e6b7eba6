<instance format="XCSP3" type="COP">
  <!-- optimum: 24 -->
  <variables>
    <array id="x" size="[3]"> 1..4 </array>
  </variables>
  <constraints>
    <allDifferent> x[] </allDifferent>
  </constraints>
  <objectives>
    <maximize type="product"> x[] </maximize>
  </objectives>
</instance>
