<instance format="XCSP3" type="CSP">
  <!-- solutions: 21 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <allEqual>
      <list> x[] </list>
      <except> 0 </except>
    </allEqual>
    <intension> gt(add(x[0],x[1],x[2]),0) </intension>
  </constraints>
</instance>
