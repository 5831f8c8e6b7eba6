<instance format="XCSP3" type="CSP">
  <!-- solutions: 112 -->
  <variables>
    <var id="x"> -3..3 </var>
    <var id="y"> -2..2 </var>
    <var id="z"> -3..3 </var>
  </variables>
  <constraints>
    <intension> le(add(neg(x),abs(y),mul(x,y,z)),sub(sqr(z),dist(x,y))) </intension>
    <intension> ne(min(x,y,z),max(y,0)) </intension>
  </constraints>
</instance>
