<instance format="XCSP3" type="CSP">
  <!-- solutions: 33 -->
  <!-- not for the official checker: it lacks references to columns -->
  <variables>
    <array id="x" size="[2]"> 0..39 </array>
    <var id="y"> 0..2 </var>
  </variables>
  <constraints>
    <extension type="hybrid-2">
      <list> x[] y </list>
      <supports> (c1+30,*,0)(≥38,﹤c0-30,1)(2..4,{1,39},2) </supports>
    </extension>
  </constraints>
</instance>
