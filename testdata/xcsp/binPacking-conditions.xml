<instance format="XCSP3" type="CSP">
  <!-- solutions: 13 -->
  <variables>
    <array id="x" size="[3]"> 1 2 </array>
    <var id="k"> 1..4 </var>
  </variables>
  <constraints>
    <binPacking>
      <list> x[] </list>
      <sizes> 2 2 1 </sizes>
      <conditions startIndex="1"> (ge,2)(lt,k) </conditions>
    </binPacking>
  </constraints>
</instance>
