<instance format="XCSP3" type="CSP">
  <!-- solutions: 28 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <allDifferent> x[0] add(x[1],1) dist(x[2],x[0]) </allDifferent>
  </constraints>
</instance>
