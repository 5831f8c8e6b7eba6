<instance format="XCSP3" type="CSP">
  <!-- solutions: 30 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <noOverlap zeroIgnored="false">
      <origins> x[] </origins>
      <lengths> 2 0 1 </lengths>
    </noOverlap>
  </constraints>
</instance>
