<instance format="XCSP3" type="CSP">
  <!-- solutions: 5 -->
  <variables>
    <array id="x" size="[3]"> 1 3 4 </array>
    <var id="y"> 0 3 </var>
  </variables>
  <constraints>
    <precedence> y x[] </precedence>
  </constraints>
</instance>
