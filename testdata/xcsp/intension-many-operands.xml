<instance format="XCSP3" type="CSP">
  <!-- solutions: 27 -->
  <variables>
    <array id="x" size="[4]"> 0..2 </array>
  </variables>
  <constraints>
    <intension> or(eq(x[0],x[1],x[2]),ne(x[1],x[2],x[3])) </intension>
  </constraints>
</instance>
