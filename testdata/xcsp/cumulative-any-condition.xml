<instance format="XCSP3" type="CSP">
  <!-- solutions: 16 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <cumulative>
      <origins> x[] </origins>
      <lengths> 2 2 1 </lengths>
      <heights> 1 1 2 </heights>
      <condition> (ne,1) </condition>
    </cumulative>
  </constraints>
</instance>
