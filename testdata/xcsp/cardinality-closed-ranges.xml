<instance format="XCSP3" type="CSP">
  <!-- solutions: 34 -->
  <variables>
    <array id="x" size="[4]"> 0..3 </array>
  </variables>
  <constraints>
    <cardinality>
      <list> x[] </list>
      <values closed="true"> 0 1 3 </values>
      <occurs> 0..1 1..2 0..3 </occurs>
    </cardinality>
  </constraints>
</instance>
