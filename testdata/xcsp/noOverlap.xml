<instance format="XCSP3" type="CSP">
  <!-- solutions: 10 -->
  <variables>
    <array id="x" size="[3]"> 0..4 </array>
  </variables>
  <constraints>
    <noOverlap>
      <origins> x[] </origins>
      <lengths> 2 1 3 </lengths>
    </noOverlap>
  </constraints>
</instance>
