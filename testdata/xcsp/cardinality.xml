<instance format="XCSP3" type="CSP">
  <!-- solutions: 12 -->
  <variables>
    <array id="x" size="[4]"> 0..2 </array>
  </variables>
  <constraints>
    <cardinality>
      <list> x[] </list>
      <values> 0 1 </values>
      <occurs> 1 2 </occurs>
    </cardinality>
  </constraints>
</instance>
