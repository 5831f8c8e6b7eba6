<instance format="XCSP3" type="CSP">
  <!-- solutions: 24 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <allDifferent> x[] </allDifferent>
  </constraints>
</instance>
