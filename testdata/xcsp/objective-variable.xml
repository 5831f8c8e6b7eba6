<instance format="XCSP3" type="COP">
  <!-- optimum: 4 -->
  <variables>
    <array id="x" size="[3]"> 1..4 </array>
  </variables>
  <constraints>
    <allDifferent> x[] </allDifferent>
    <intension> gt(x[1],add(x[0],x[2])) </intension>
  </constraints>
  <objectives>
    <minimize> x[1] </minimize>
  </objectives>
</instance>
