<instance format="XCSP3" type="CSP">
  <!-- solutions: 10 -->
  <variables>
    <array id="x" size="[4]"> 0..3 </array>
  </variables>
  <constraints>
    <channel> x[] </channel>
  </constraints>
</instance>
