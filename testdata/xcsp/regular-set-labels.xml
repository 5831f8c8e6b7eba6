<instance format="XCSP3" type="CSP">
  <!-- solutions: 38 -->
  <!-- not for the official checker: a set label never matches -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <regular>
      <list> x[] </list>
      <transitions> (a,{0,1},a)(a,≥2,b)(b,≠0,b) </transitions>
      <start> a </start>
      <final> b </final>
    </regular>
  </constraints>
</instance>
