<instance format="XCSP3" type="CSP">
  <!-- solutions: 3 -->
  <variables>
    <array id="x" size="[4]"> 0..2 </array>
  </variables>
  <constraints>
    <binPacking>
      <list> x[] </list>
      <sizes> 3 2 2 1 </sizes>
      <loads> 3 0 5 </loads>
    </binPacking>
  </constraints>
</instance>
