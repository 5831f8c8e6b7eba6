<instance format="XCSP3" type="CSP">
  <!-- solutions: 50 -->
  <variables>
    <var id="x"> -3..3 </var>
    <var id="y"> -2..2 </var>
    <var id="z"> -3..3 </var>
  </variables>
  <constraints>
    <intension> or(eq(div(x,y),z),eq(mod(x,y),neg(z))) </intension>
  </constraints>
</instance>
