<instance format="XCSP3" type="CSP">
  <!-- solutions: 21 -->
  <variables>
    <array id="x" size="[4]"> 0..2 </array>
  </variables>
  <constraints>
    <binPacking>
      <list> x[] </list>
      <sizes> 3 2 2 1 </sizes>
      <limits> 3 2 </limits>
    </binPacking>
  </constraints>
</instance>
