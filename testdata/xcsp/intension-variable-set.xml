<instance format="XCSP3" type="CSP">
  <!-- solutions: 34 -->
  <!-- not for the official checker: it takes only integers in a set -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <intension> in(x[0],set(3,x[1],add(x[2],1))) </intension>
  </constraints>
</instance>
