<instance format="XCSP3" type="CSP">
  <!-- solutions: 34 -->
  <variables>
    <array id="x" size="[4]"> 0..2 </array>
  </variables>
  <constraints>
    <group>
      <intension> ne(add(%0,%2),%1) </intension>
      <args> x[0] x[1] 1 </args>
      <args> x[1..2] 0 </args>
      <args> x[3] x[0] -1 </args>
    </group>
  </constraints>
</instance>
