<instance format="XCSP3" type="CSP">
  <!-- solutions: 3 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <extension>
      <list> x[] </list>
      <supports> (0,1,2)(1,1,1)(3,2,0)(9,0,0) </supports>
    </extension>
  </constraints>
</instance>
