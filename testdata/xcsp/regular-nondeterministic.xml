<instance format="XCSP3" type="CSP">
  <!-- solutions: 16 -->
  <variables>
    <array id="x" size="[5]"> 0 1 </array>
  </variables>
  <constraints>
    <regular>
      <list> x[] </list>
      <transitions> (a,0,a)(a,1,a)(a,1,b)(b,0,c)(b,1,c) </transitions>
      <start> a </start>
      <final> c </final>
    </regular>
  </constraints>
</instance>
