<instance format="XCSP3" type="CSP">
  <!-- solutions: 1 -->
  <!-- not for the official checker: it cannot read a range as the label of a diagram -->
  <variables>
    <array id="x" size="[2]"> 0 1 </array>
  </variables>
  <constraints>
    <mdd>
      <list> x[] </list>
      <transitions> (a,0,t)(r,5..6,a)(r,0,b)(b,1,t) </transitions>
    </mdd>
  </constraints>
</instance>
