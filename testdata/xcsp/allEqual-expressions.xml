<instance format="XCSP3" type="CSP">
  <!-- solutions: 1 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <allEqual> x[0] add(x[1],1) mul(x[2],2) </allEqual>
  </constraints>
</instance>
