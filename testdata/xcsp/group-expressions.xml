<instance format="XCSP3" type="CSP">
  <!-- solutions: 31 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <group>
      <intension> le(%0,%1) </intension>
      <args> add(x[0],x[1]) 4 </args>
      <args> x[2] dist(x[0],x[1]) </args>
    </group>
  </constraints>
</instance>
