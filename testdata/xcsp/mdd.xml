<instance format="XCSP3" type="CSP">
  <!-- solutions: 5 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <mdd>
      <list> x[] </list>
      <transitions> (r,0,a)(r,2,b)(a,1,c)(b,1,c)(b,3,d)(c,0,t)(c,2,t)(d,3,t) </transitions>
    </mdd>
  </constraints>
</instance>
