<instance format="XCSP3" type="CSP">
  <!-- solutions: 3 -->
  <variables>
    <array id="x" size="[4]"> 0..2 </array>
  </variables>
  <constraints>
    <instantiation>
      <list> x[0..1] x[3] </list>
      <values> 2x2 0 </values>
    </instantiation>
  </constraints>
</instance>
