<instance format="XCSP3" type="COP">
  <!-- optimum: 4 -->
  <variables>
    <array id="x" size="[3]"> 1..4 </array>
  </variables>
  <constraints>
    <allDifferent> x[] </allDifferent>
  </constraints>
  <objectives>
    <maximize type="sum"> eq(x[0],2) dist(x[1],x[2]) </maximize>
  </objectives>
</instance>
