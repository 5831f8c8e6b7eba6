<instance format="XCSP3" type="CSP">
  <!-- solutions: 37 -->
  <!-- not for the official checker: it lacks references to columns -->
  <variables>
    <array id="x" size="[2]"> 0..39 </array>
  </variables>
  <constraints>
    <extension type="hybrid-2">
      <list> x[] </list>
      <conflicts> (≤c1+30,*)(≥38,2..5) </conflicts>
    </extension>
  </constraints>
</instance>
