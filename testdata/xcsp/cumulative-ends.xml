<instance format="XCSP3" type="CSP">
  <!-- solutions: 6 -->
  <variables>
    <array id="x" size="[2]"> 0..3 </array>
    <array id="e" size="[2]"> 1..4 </array>
  </variables>
  <constraints>
    <cumulative>
      <origins> x[] </origins>
      <lengths> 2 1 </lengths>
      <ends> e[] </ends>
      <heights> 1 1 </heights>
      <condition> (le,1) </condition>
    </cumulative>
  </constraints>
</instance>
