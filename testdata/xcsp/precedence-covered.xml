<instance format="XCSP3" type="CSP">
  <!-- solutions: 6 -->
  <variables>
    <array id="x" size="[4]"> 0..2 </array>
  </variables>
  <constraints>
    <precedence>
      <list> x[] </list>
      <values covered="true"> 1 2 0 </values>
    </precedence>
  </constraints>
</instance>
