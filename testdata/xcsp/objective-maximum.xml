<instance format="XCSP3" type="COP">
  <!-- optimum: 4 -->
  <variables>
    <array id="x" size="[3]"> 1..4 </array>
  </variables>
  <constraints>
    <allDifferent> x[] </allDifferent>
  </constraints>
  <objectives>
    <minimize type="maximum"> add(x[0],2) mul(x[1],2) add(x[2],1) </minimize>
  </objectives>
</instance>
