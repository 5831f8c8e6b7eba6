<instance format="XCSP3" type="CSP">
  <!-- solutions: 20 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <ordered>
      <list> x[] </list>
      <operator> ge </operator>
    </ordered>
  </constraints>
</instance>
