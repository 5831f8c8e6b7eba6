<instance format="XCSP3" type="CSP">
  <!-- solutions: 44 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
    <array id="d" size="[2]"> 0 1 </array>
  </variables>
  <constraints>
    <ordered>
      <list> x[] </list>
      <lengths> d[] </lengths>
      <operator> gt </operator>
    </ordered>
  </constraints>
</instance>
