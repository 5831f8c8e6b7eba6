<instance format="XCSP3" type="CSP">
  <!-- solutions: 91 -->
  <variables>
    <array id="x" size="[3]"> 0..14 </array>
  </variables>
  <constraints>
    <extension type="hybrid-1">
      <list> x[] </list>
      <supports> (≥1,≠7,∁2..3)(0,{1,5},*) </supports>
    </extension>
    <intension> eq(add(x[0],x[1]),8) </intension>
  </constraints>
</instance>
