<instance format="XCSP3" type="CSP">
  <!-- solutions: 8 -->
  <variables>
    <array id="x" size="[6]"> 0 1 </array>
  </variables>
  <constraints>
    <stretch>
      <list> x[] </list>
      <values> 0 1 </values>
      <widths> 1..2 2..3 </widths>
    </stretch>
  </constraints>
</instance>
