<instance format="XCSP3" type="CSP">
  <!-- solutions: 10 -->
  <variables>
    <array id="b" size="[5]"> 0 1 </array>
  </variables>
  <constraints>
    <intension> xor(b[0],b[1],and(b[2],not(b[3]))) </intension>
    <intension> imp(b[4],iff(b[0],b[2],b[3])) </intension>
  </constraints>
</instance>
