<instance format="XCSP3" type="CSP">
  <!-- solutions: 27 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <sum>
      <list> eq(x[0],1) lt(x[1],x[2]) mul(x[0],x[2]) </list>
      <coeffs> 2x2 1 </coeffs>
      <condition> (notin,{0,2,3}) </condition>
    </sum>
  </constraints>
</instance>
