<instance format="XCSP3" type="CSP">
  <!-- solutions: 14 -->
  <!-- not for the official checker: it lacks sides that mix variables and integers -->
  <variables>
    <array id="x" size="[2][2]"> 0 1 </array>
    <var id="w"> 1 2 </var>
  </variables>
  <constraints>
    <noOverlap>
      <origins> (x[0][0],x[0][1])(x[1][0],x[1][1]) </origins>
      <lengths> (w,1)(w,2) </lengths>
    </noOverlap>
  </constraints>
</instance>
