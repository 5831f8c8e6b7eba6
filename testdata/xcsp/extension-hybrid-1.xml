<instance format="XCSP3" type="CSP">
  <!-- solutions: 34 -->
  <variables>
    <array id="x" size="[3]"> 0..4 </array>
  </variables>
  <constraints>
    <extension type="hybrid-1">
      <list> x[] </list>
      <supports> (1..2,{0,4},*)(≠2,≤1,≥4)(﹤1,﹥2,∁1..3)(4,∁{1,2},2) </supports>
    </extension>
  </constraints>
</instance>
