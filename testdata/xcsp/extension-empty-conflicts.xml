<instance format="XCSP3" type="CSP">
  <!-- solutions: 3 -->
  <variables>
    <array id="x" size="[2]"> 0..2 </array>
  </variables>
  <constraints>
    <extension>
      <list> x[] </list>
      <conflicts> </conflicts>
    </extension>
    <intension> lt(x[0],x[1]) </intension>
  </constraints>
</instance>
