<instance format="XCSP3" type="CSP">
  <!-- solutions: 20 -->
  <variables>
    <array id="x" size="[4]"> 0..3 </array>
  </variables>
  <constraints>
    <circuit> x[] </circuit>
  </constraints>
</instance>
