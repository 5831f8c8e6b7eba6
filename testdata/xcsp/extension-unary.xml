<instance format="XCSP3" type="CSP">
  <!-- solutions: 8 -->
  <variables>
    <var id="x"> 0..9 </var>
    <var id="y"> 0..5 </var>
  </variables>
  <constraints>
    <extension>
      <list> x </list>
      <supports> 1 3..5 </supports>
    </extension>
    <extension>
      <list> y </list>
      <conflicts> 0 2..4 </conflicts>
    </extension>
  </constraints>
</instance>
