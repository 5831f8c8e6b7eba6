<instance format="XCSP3" type="CSP">
  <!-- solutions: 24 -->
  <variables>
    <array id="x" size="[3][2]"> 0 1 </array>
  </variables>
  <constraints>
    <allDifferent>
      <list> x[0][] </list>
      <list> x[1][] </list>
      <list> x[2][] </list>
    </allDifferent>
  </constraints>
</instance>
