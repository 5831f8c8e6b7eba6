<instance format="XCSP3" type="CSP">
  <!-- solutions: 6 -->
  <variables>
    <array id="x" size="[3]"> 0 1 </array>
    <array id="k" size="[2]"> 1..4 </array>
  </variables>
  <constraints>
    <binPacking>
      <list> x[] </list>
      <sizes> 2 2 1 </sizes>
      <loads> k[] </loads>
    </binPacking>
  </constraints>
</instance>
