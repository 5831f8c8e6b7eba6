<instance format="XCSP3" type="CSP">
  <!-- solutions: 116 -->
  <variables>
    <array id="x" size="[2]"> 0..3 </array>
    <array id="d" size="[2]"> 0..2 </array>
  </variables>
  <constraints>
    <noOverlap>
      <origins> x[] </origins>
      <lengths> d[] </lengths>
    </noOverlap>
  </constraints>
</instance>
