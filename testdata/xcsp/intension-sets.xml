<instance format="XCSP3" type="CSP">
  <!-- solutions: 84 -->
  <variables>
    <var id="x"> -3..3 </var>
    <var id="y"> -2..2 </var>
    <var id="z"> -3..3 </var>
  </variables>
  <constraints>
    <intension>
      <function> if(in(x,set(-3,0,2)),notin(y,set(0,1)),gt(y,z)) </function>
    </intension>
    <intension> ge(x,z) </intension>
  </constraints>
</instance>
