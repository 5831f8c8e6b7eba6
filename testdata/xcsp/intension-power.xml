<instance format="XCSP3" type="CSP">
  <!-- solutions: 24 -->
  <variables>
    <var id="x"> -2 -1 1 2 3 </var>
    <var id="y"> -2..2 </var>
    <var id="z"> -2..4 </var>
  </variables>
  <constraints>
    <intension> eq(pow(x,y),z) </intension>
  </constraints>
</instance>
