<instance format="XCSP3" type="CSP">
  <!-- solutions: 18 -->
  <variables>
    <array id="x" size="[2][2]"> 0..2 </array>
  </variables>
  <constraints>
    <allDifferent>
      <matrix> x[][] </matrix>
    </allDifferent>
  </constraints>
</instance>
