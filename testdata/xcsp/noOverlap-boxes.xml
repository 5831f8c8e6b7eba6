<instance format="XCSP3" type="CSP">
  <!-- solutions: 56 -->
  <variables>
    <array id="x" size="[2][2]"> 0..2 </array>
  </variables>
  <constraints>
    <noOverlap>
      <origins> (x[0][0],x[0][1])(x[1][0],x[1][1]) </origins>
      <lengths> (2,1)(1,2) </lengths>
    </noOverlap>
  </constraints>
</instance>
