<instance format="XCSP3" type="CSP">
  <!-- solutions: 6 -->
  <variables>
    <array id="x" size="[2]"> 0..2 </array>
  </variables>
  <constraints>
    <extension>
      <list> x[] </list>
      <conflicts> (0,1)(1,1)(2,0) </conflicts>
    </extension>
  </constraints>
</instance>
