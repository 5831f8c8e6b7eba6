<instance format="XCSP3" type="CSP">
  <!-- solutions: 228 -->
  <variables>
    <array id="x" size="[2]"> 0..3 </array>
    <array id="d" size="[2]"> -1..2 </array>
  </variables>
  <constraints>
    <noOverlap>
      <origins> x[] </origins>
      <lengths> d[] </lengths>
    </noOverlap>
  </constraints>
</instance>
