<instance format="XCSP3" type="CSP">
  <!-- solutions: 13 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <extension>
      <list> x[] </list>
      <supports> (0,*,2)(*,1,*)(3,2,0) </supports>
    </extension>
    <extension>
      <list> x[0] x[2] </list>
      <conflicts> (1,*)(*,3) </conflicts>
    </extension>
  </constraints>
</instance>
