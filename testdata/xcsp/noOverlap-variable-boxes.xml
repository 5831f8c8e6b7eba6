<instance format="XCSP3" type="CSP">
  <!-- solutions: 240 -->
  <variables>
    <array id="x" size="[2][2]"> 0 1 </array>
    <array id="d" size="[2][2]"> 0 2 </array>
  </variables>
  <constraints>
    <noOverlap>
      <origins> (x[0][0],x[0][1])(x[1][0],x[1][1]) </origins>
      <lengths> (d[0][0],d[0][1])(d[1][0],d[1][1]) </lengths>
    </noOverlap>
  </constraints>
</instance>
