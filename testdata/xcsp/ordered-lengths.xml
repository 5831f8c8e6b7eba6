<instance format="XCSP3" type="CSP">
  <!-- solutions: 10 -->
  <variables>
    <array id="x" size="[3]"> 0..5 </array>
  </variables>
  <constraints>
    <ordered>
      <list> x[] </list>
      <lengths> 2 -1 </lengths>
      <operator> lt </operator>
    </ordered>
  </constraints>
</instance>
