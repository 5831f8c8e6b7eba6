<instance format="XCSP3" type="CSP">
  <!-- solutions: 12 -->
  <variables>
    <array id="x" size="[3]"> 0..2 </array>
    <array id="n" size="[2]"> 1..3 </array>
  </variables>
  <constraints>
    <cardinality>
      <list> x[] </list>
      <values> 0 2 </values>
      <occurs> n[] </occurs>
    </cardinality>
  </constraints>
</instance>
