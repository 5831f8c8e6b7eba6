<instance format="XCSP3" type="CSP">
  <!-- solutions: 252 -->
  <variables>
    <array id="x" size="[2]"> 0 1 </array>
    <array id="d" size="[2]"> -1..1 </array>
    <array id="h" size="[2]"> 1 2 </array>
    <var id="k"> 0..3 </var>
  </variables>
  <constraints>
    <cumulative>
      <origins> x[] </origins>
      <lengths> d[] </lengths>
      <heights> h[] </heights>
      <condition> (lt,k) </condition>
    </cumulative>
    <intension> ge(max(d[0],d[1]),0) </intension>
  </constraints>
</instance>
