<instance format="XCSP3" type="CSP">
  <!-- solutions: 36 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <cumulative>
      <origins> x[] </origins>
      <lengths> 2 3 1 </lengths>
      <heights> 2 1 2 </heights>
      <condition> (le,3) </condition>
    </cumulative>
  </constraints>
</instance>
