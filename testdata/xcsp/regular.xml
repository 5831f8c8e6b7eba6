<instance format="XCSP3" type="CSP">
  <!-- solutions: 10 -->
  <variables>
    <array id="x" size="[4]"> 0..2 </array>
  </variables>
  <constraints>
    <regular>
      <list> x[] </list>
      <transitions> (a,0,a)(a,1,b)(b,1,b)(b,2,c)(c,0,c) </transitions>
      <start> a </start>
      <final> b c </final>
    </regular>
  </constraints>
</instance>
