<instance format="XCSP3" type="COP">
  <!-- optimum: -3 -->
  <variables>
    <array id="x" size="[3]"> 1..4 </array>
  </variables>
  <constraints>
    <allDifferent> x[] </allDifferent>
  </constraints>
  <objectives>
    <minimize type="sum">
      <list> x[] </list>
      <coeffs> 3 -2 1 </coeffs>
    </minimize>
  </objectives>
</instance>
