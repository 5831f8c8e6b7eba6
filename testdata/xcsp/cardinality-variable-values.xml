<instance format="XCSP3" type="CSP">
  <!-- solutions: 18 -->
  <variables>
    <array id="x" size="[3]"> 0..2 </array>
    <array id="v" size="[2]"> 0..2 </array>
  </variables>
  <constraints>
    <cardinality>
      <list> x[] </list>
      <values closed="true"> v[] </values>
      <occurs> 1 2 </occurs>
    </cardinality>
  </constraints>
</instance>
