<instance format="XCSP3" type="CSP">
  <!-- solutions: 14 -->
  <variables>
    <array id="x" size="[6]"> 0 1 </array>
  </variables>
  <constraints>
    <slide circular="true">
      <list offset="2"> x[] </list>
      <extension>
        <list> %0 %1 %2 </list>
        <supports> (0,0,1)(0,1,0)(1,*,0)(1,1,1) </supports>
      </extension>
    </slide>
  </constraints>
</instance>
