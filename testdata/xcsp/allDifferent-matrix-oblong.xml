<instance format="XCSP3" type="CSP">
  <!-- solutions: 12 -->
  <!-- not for the official checker: it crashes on a matrix that is not square -->
  <variables>
    <array id="x" size="[2][3]"> 0..2 </array>
  </variables>
  <constraints>
    <allDifferent>
      <matrix> x[][] </matrix>
    </allDifferent>
  </constraints>
</instance>
