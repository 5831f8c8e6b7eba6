<instance format="XCSP3" type="CSP">
  <!-- solutions: 28 -->
  <!-- not for the official checker: it lacks references to columns -->
  <variables>
    <array id="x" size="[3]"> 0..4 </array>
  </variables>
  <constraints>
    <extension type="hybrid-2">
      <list> x[] </list>
      <supports> (c1,*,0)(*,c0+2,≥c1)(1,≠c2,﹤c0+2)(*,3,c0+c1)(4,c0-1,*) </supports>
    </extension>
  </constraints>
</instance>
